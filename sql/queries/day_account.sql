select requests - unserved as stops, couriers_used from daily_kpis where date = $date
