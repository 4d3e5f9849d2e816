select * from daily_kpis where date = $date
