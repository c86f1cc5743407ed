"""The background job of the budgets app."""

from budgets.resolver.evaluation import Result, calculate_all
from budgets.services.simulations import SIMULATION_JOB
from labcal.lab.jobs import job
from labcal.lab.models import Job


@job(SIMULATION_JOB)
def simulate(job: Job) -> Result:
    """Return the result of the job's documents, with the whole Monte Carlo simulation."""
    return calculate_all(job.arguments["documents"], job.arguments["by_point"], job.report)
