"""The dispatchers' board, which `rvrp board` serves. Nothing here is public."""
