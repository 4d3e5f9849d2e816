select * from (from daily_kpis where date <= $last order by date desc limit $days) order by date
