"""What ships in a period, by day and customer."""

from garrhc_gui.document.document import Document
from garrhc_gui.hand_outs.text_tables import SHIPPING_HEADERS, shipping_texts
from garrhc_gui.panels.period_list import PeriodList
from garrhc_gui.support.period_choice import offer_periods
from garrhc_gui.support.wording import counted
from solver.analysis.periods import period_span
from solver.analysis.shipping import shipping_jobs
from solver.model.schedule import Schedule


class Shipping(PeriodList):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "What ships", SHIPPING_HEADERS)

    def show_schedule(self, schedule: Schedule | None) -> None:
        if schedule is None:
            return
        offer_periods(self.period, schedule, ("this week", "next week", "today", "tomorrow", "all"), "All from now on")
        shop, jobs = schedule.shop, shipping_jobs(schedule, period_span(schedule, self.period.currentData()))
        late = sum(schedule.tardiness_ticks[job] > 0 for job in jobs)
        self.summary.setText(f"{counted(len(jobs), 'job')} to ship" + f", {late:,} of them late" * bool(late) + ".")
        self.list.show_rows(jobs, lambda job: shipping_texts(schedule, job), lambda job: (shop.jobs[job].name, ""))
        for title, field in (("Customer", "customer"), ("Product", "product")):
            self.list.setColumnHidden(SHIPPING_HEADERS.index(title), not any(getattr(job, field) for job in shop.jobs))
