from rvrp.cli import main

main()
