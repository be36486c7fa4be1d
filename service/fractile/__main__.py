from fractile._cli import main

main()
