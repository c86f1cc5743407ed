"""The table of background jobs."""

from django.db import models
from django.urls import reverse
from django.utils import timezone


class Job(models.Model):
    """A piece of background work. This row holds its state; a Celery message only tells a worker to look at the row."""

    class Status(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"

    kind = models.CharField(max_length=100)
    key = models.CharField(max_length=200, unique=True)
    title = models.TextField()
    link = models.CharField(max_length=200, blank=True)
    arguments = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    attempts = models.PositiveIntegerField(default=0)
    progress = models.FloatField(default=0)
    result = models.JSONField(null=True, blank=True)
    error = models.TextField(blank=True)
    request_id = models.CharField(max_length=64, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(
        default=timezone.now, help_text="When it may start, or when a running job's lease ends."
    )
    sent_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "due_at"])]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("lab:job", args=[self.pk])

    @property
    def is_open(self) -> bool:
        """Return whether the job is waiting or running."""
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)

    def report(self, fraction: float) -> None:
        """Store the job's progress, from 0 to 1, for its page. Very small steps are not stored."""
        if fraction - self.progress >= 0.02:
            self.progress = fraction
            Job.objects.filter(pk=self.pk).update(progress=fraction)
