"""The source of travel times that the settings ask for."""

import rvrp_model as model
from rvrp.tasks._workspace import Workspace


def travel_of(workspace: Workspace) -> model.Travel:
    settings = workspace.settings.travel
    return model.GreatCircle(settings.speed_kmh, settings.detour)
