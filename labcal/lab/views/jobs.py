"""The pages of background jobs."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from labcal.lab.core.access import Right, allow
from labcal.lab.core.errors import Conflict
from labcal.lab.core.registry import Action
from labcal.lab.filtersets import JobFilter
from labcal.lab.jobs import retry_job
from labcal.lab.models import Job
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.tables import RecordTable


class JobTable(RecordTable):
    title = tables.Column("Job", linkify=True)

    class Meta:
        model = Job
        fields = ("title", "status", "created_at", "attempts", "error")
        orderable = False


class JobList(RecordList):
    title = "Background jobs"
    queryset = Job.objects.defer("arguments", "result")
    table_class = JobTable
    filterset_class = JobFilter
    empty = "Certificates being rendered, simulations and daily checks will show here."


@allow(read=Right.READ)
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    context = {"job": job, "title": job.title, "up": Action("Background jobs", reverse("lab:job-list"))}
    actions = [Action("Open its record", job.link)] if job.link else []
    return render(request, "lab/job.html", {**context, "actions": actions})


@allow(read=Right.READ)
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """Return the job's progress bar for htmx, or have the page reload once the job has ended."""
    job = get_object_or_404(Job, pk=pk)
    return render(request, "lab/parts/job.html", {"job": job}) if job.is_open else HttpResponseClientRefresh()


@allow(write=Right.RETRY)
def retry(request: Any, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    try:
        retry_job(job=job, by=request.user)
    except Conflict as error:
        messages.error(request, str(error))
    return redirect(job.link or job)
