"""From the published tables to what people read: the status, the report and exports."""

# Whole modules, so that each command loads only its own libraries.
__all__ = ["export", "handouts", "report", "sheets", "status", "troubles"]
