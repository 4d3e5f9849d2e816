select load_id from absences where date = $date and courier_id = $courier_id
