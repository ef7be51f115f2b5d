"""The catalogue in the API."""

from django.http import Http404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from emission.catalogue.lookup import catalogue_for, summaries, summary
from emission.engine.catalogue import Kind
from emission.engine.kinds import KINDS
from emission.site.api import signed_in
from emission.site.language import current_language
from emission.site.openapi import array, obj, operation

SUMMARY = obj(id="string", kind="string", short_name="string", display_name="string", own="boolean", data="object")


def kind_or_404(kind: str) -> Kind:
    if kind not in KINDS:
        raise Http404
    return KINDS[kind]


class CatalogueView(APIView):
    @operation("catalogue_list", "All entries by kind", gives=obj(**dict.fromkeys(KINDS, array(SUMMARY))))
    def get(self, request: Request) -> Response:
        return Response(summaries(catalogue_for(signed_in(request)), KINDS.values(), current_language()))


class KindView(APIView):
    @operation("entries_list", "The entries of one kind", gives=array(SUMMARY))
    def get(self, request: Request, kind: str) -> Response:
        return Response(summaries(catalogue_for(signed_in(request)), [kind_or_404(kind)], current_language())[kind])


class EntryView(APIView):
    @operation("entry_read", "One entry with all its data", gives=SUMMARY)
    def get(self, request: Request, kind: str, id: str) -> Response:
        try:
            entry = catalogue_for(signed_in(request)).get(kind_or_404(kind), id)
        except KeyError:
            raise Http404 from None
        return Response({**summary(entry, current_language()), "data": entry.data})
