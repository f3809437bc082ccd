from lineplan_excel.cli.commands import main

main()
