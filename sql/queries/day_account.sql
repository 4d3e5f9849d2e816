select requests - unserved as stops, couriers_used, plan_id from daily_kpis where date = $date
