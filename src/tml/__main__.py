from tml.cli import main

main()
