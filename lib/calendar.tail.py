

# Taipan's addition: the page of a month has no width, and always names the year.
def _format_month_page(
    self: HTMLCalendar, theyear: int, themonth: int, *, css: str | None = "calendar.css", encoding: str | None = None
) -> bytes:
    """A month, as a whole page of HTML."""
    return self._format_html_page(theyear, self.formatmonth(theyear, themonth), css, encoding)


HTMLCalendar.formatmonthpage = _format_month_page
