"""Saved settings through the API."""

from django.core.files.uploadedfile import SimpleUploadedFile

from emission.engine.sonrail.examples import MANUAL_SECTION


def save(client, name="Mine", data=MANUAL_SECTION, calculator="section", **more):
    return client.call("POST", "saved/", {"calculator": calculator, "name": name, "input": data, **more})


def workbook(client, saved, **more):
    return b"".join(client.call("GET", f"saved/{saved['id']}/workbook/", **more).streaming_content)


def upload(client, content, name="Colleague.xlsx"):
    return client.post("/api/v1/saved/upload/", {"file": SimpleUploadedFile(name, content)})
