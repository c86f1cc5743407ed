"""`labcal token` prints a new API token and nothing else, so that a script can capture it."""

from argparse import ArgumentParser, Namespace

from labcal.cli import CommandError
from labcal.cli.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER", help="the user that the token acts as")
    parser.add_argument("--name", default="Command line", help="what will use it")
    parser.add_argument("--read-only", action="store_true", help="it can read and calculate, and change nothing")


def run(arguments: Namespace) -> int:
    open_lab()
    from labcal.lab.core.errors import USER_ERRORS, error_text
    from labcal.lab.models import User
    from labcal.lab.services.tokens import issue_token

    user = User.objects.filter(username=arguments.user).first()
    if user is None:
        known = ", ".join(User.objects.filter(is_active=True).values_list("username", flat=True)) or "none yet"
        raise CommandError(f"There is no user {arguments.user}. The users are: {known}.")
    try:
        print(issue_token(user=user, name=arguments.name, read_only=arguments.read_only))
    except USER_ERRORS as error:
        raise CommandError(error_text(error)) from None
    return 0
