"""What people change by hand: moves, absences, cancellations, places, undoing and erasing."""
