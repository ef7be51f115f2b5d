def test_builtin_entry_comes_with_its_spectra(as_owner):
    assert "transfer_db" not in as_owner.call("GET", "catalogue/").json()["track"][0]["data"]
    assert len(as_owner.call("GET", "catalogue/track/monoUIC60/").json()["data"]["transfer_db"]) == 20
    assert as_owner.call("GET", "catalogue/track/").json()[0]["kind"] == "track"
    assert as_owner.call("GET", "catalogue/track/none/").status_code == 404
