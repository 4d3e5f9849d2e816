"""`rvrp solve`: one capacitated instance, from its file to its routes. It needs no workspace."""
