"""Makes the files that a user of this version could hold: `python -m tests.compatibility.freeze`.

Run it when a format or the database changes, and never touch the folder of an earlier version.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from emission import __version__
from emission.engine.kinds import KINDS
from emission.engine.sonrail.examples import MANUAL_SECTION, MANUAL_VEHICLE
from tests.formats.tables import SAMPLE
from tests.services import Product, wait_for

CALCULATORS = ("vehicle", "section", "immission", "cnossos", "road")


def freeze(site, target):
    def download(path, name):
        status, content = site.request("GET", f"/api/v1/{path}")
        assert status == 200, content
        (target / name).write_bytes(content)
        return content

    def finished(content, name, **fields):
        job = site.upload(content, name, format="csv", **fields)["id"]
        wait_for(lambda: site.api("GET", f"jobs/{job}/")["status"] == "done", name)
        return job

    expected, own = {"settings": {}, "templates": {}}, {}
    for kind in KINDS.values():
        data = site.api("GET", f"catalogue/{kind.id}/{next(iter(kind.builtin)).replace(' ', '%20')}/")["data"]
        body = {"short_name": "Mine", "display_name": "Méin Eintrag", "data": data}
        own[kind.id] = site.api("POST", f"catalogue/{kind.id}/", body)["id"]
        download(f"catalogue/{kind.id}/{own[kind.id]}/workbook/", f"template-{kind.id}.xlsx")
        expected["templates"][kind.id] = data

    schemas = site.api("GET", "schema/")["components"]["schemas"]
    inputs = {name: schemas[f"{name.title()}Input"]["examples"][0] for name in CALCULATORS}
    inputs["vehicle"] = MANUAL_VEHICLE | {"series": own["series"], "bridge": own["bridge"]}
    train = {"train": own["train"], "trains_day": 12.5, "trains_night": 9, "speed_kmh": 100, "speed_night_kmh": 80}
    inputs["section"] = MANUAL_SECTION | {"track": own["track"], "trains": [*MANUAL_SECTION["trains"], train]}
    for name, data in inputs.items():
        saved = site.api("POST", "saved/", {"calculator": name, "name": name, "input": data})
        download(f"saved/{saved['id']}/workbook/", f"settings-{name}.xlsx")
        expected["settings"][name] = {"id": saved["id"], "levels": saved["levels"], "input": data}

    expected["job"] = finished(SAMPLE.read_bytes(), "sample.xlsx")
    download(f"jobs/{expected['job']}/result/", "job-result.csv")
    for kind in ("rail", "road"):
        for ending in ("xlsx", "gdb.zip", "gpkg"):
            content = download(f"jobs/template/?kind={kind}&format={ending}", f"list-{kind}.{ending}")
        job = finished(content, "list.gpkg", kind=kind)
        download(f"jobs/{job}/result/", f"list-{kind}-result.csv")
        site.api("DELETE", f"jobs/{job}/")
    for method in ("spb", "sem"):
        download(f"road/measurement/?method={method}", f"measurement-{method}.xlsx")
    (target / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1), "utf-8")


if __name__ == "__main__":
    target = Path(__file__).with_name(__version__)
    target.mkdir()
    with TemporaryDirectory() as name:
        with Product(Path(name)) as site:
            site.serve()
            site.sign_up()
            freeze(site, target)
        shutil.copytree(Path(name) / "data" / "files", target / "files")
        with closing(sqlite3.connect(Path(name) / "data" / "sonrail.sqlite3")) as database:
            database.execute("DELETE FROM accounts_user WHERE username = 'admin'")
            database.execute("UPDATE lists_job SET expires = '2999-01-01 00:00:00'")
            (target / "database.sql").write_text("\n".join(database.iterdump()) + "\n", "utf-8")
