from takt.cli.main import main

main()
