from django.urls import path

from bondline.operations import views

app_name = "operations"
urlpatterns = [
    path("healthz", views.healthz, name="health"),
    path("connect/", views.connect, name="connect"),
    path("authority.crt", views.authority, name="authority"),
]
