select date from daily_kpis where is_outdated and date between $first and $last order by date
