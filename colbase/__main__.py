from colbase.cli import main

main()
