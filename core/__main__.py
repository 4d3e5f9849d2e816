from rvrp.cli import program

program()
