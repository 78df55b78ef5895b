from takt.app.cli.main import main

main()
