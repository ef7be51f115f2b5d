NEW_PASSWORD = " a rail, a wheel "
APPLICANT = {
    "name": "New Applicant",
    "email": "applicant@example.org",
    "organisation": "Akustik & Co",
    "purpose": "Lärm",
}


def problems(response):
    return [(error["field"], error["code"]) for error in response.json()["errors"]]


def sign_in(client, username="owner", password="owner's password", **more):
    return client.post("/accounts/login/", {"username": username, "password": password}, **more)


def is_signed_in(client):
    return client.call("GET", "account/").status_code == 200


def by_link(link, password=NEW_PASSWORD):
    user, token = link.split("/")[-3:-1]
    return {"user": int(user), "token": token, "new_password": password}
