from fitwave._program import main

main()
