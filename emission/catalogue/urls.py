from django.urls import URLPattern, path

from emission.catalogue import api

app_name = "catalogue"
urlpatterns: list[URLPattern] = []
api_urlpatterns = [
    path("catalogue/", api.CatalogueView.as_view(), name="catalogue"),
    path("catalogue/<str:kind>/", api.KindView.as_view(), name="entries"),
    path("catalogue/<str:kind>/<str:id>/", api.EntryView.as_view(), name="entry"),
]
