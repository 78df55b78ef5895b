"""The worker processes of the searches."""

from takt.solvers.settings import check_jobs as check_jobs
from takt.solvers.workers import dismiss_workers as dismiss_workers
