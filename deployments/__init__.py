"""When flows run: schedules and triggers. Its public face is rvrp serve, and prefect.yaml."""

import rvrp.no_telemetry  # noqa: F401
