"""`python -m ilish_services`, for where the `ilish` script is not on the path."""

from ilish_services.cli import main

main()
