"""`labcal verify` runs every registered verification. It exits with 1 on any difference."""

from argparse import ArgumentParser, Namespace

from labcal.cli.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    pass


def report() -> int:
    """Run the verifications, print their results, and return the exit status."""
    from labcal.lab.core.registry import VERIFICATIONS
    from labcal.lab.models import AuditEntry

    total = 0
    for verification in VERIFICATIONS:
        errors = list(verification.errors())
        total += len(errors)
        print(f"{verification.title}: {verification.count()} checked, {len(errors) or 'none'} at fault")
        for error in errors:
            print(f"  {error}")
    # A chain cannot show that its end was cut off; a hash noted down somewhere else can.
    if latest := AuditEntry.objects.first():
        print(f"The audit trail ends at entry {latest.pk}, with the hash {latest.hash}.")
    print(f"FAILED: {total} at fault." if total else "Everything agrees.")
    return 1 if total else 0


def run(arguments: Namespace) -> int:
    open_lab()
    return report()
