from django.urls import URLPattern

app_name = "lists"
urlpatterns: list[URLPattern] = []
api_urlpatterns: list[URLPattern] = []
