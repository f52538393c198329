from django.urls import URLPattern, path

from portal.pages import deadlines

urlpatterns: list[URLPattern] = [
    path("deadlines/", deadlines.deadline_list, name="deadlines"),
    path("deadlines/reminders/", deadlines.reminders, name="reminders"),
    path("calendar/<slug:token>.ics", deadlines.calendar_feed, name="calendar-feed"),
]
