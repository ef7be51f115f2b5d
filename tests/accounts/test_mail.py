"""Mail through Django's real backends."""

import email
import email.policy
import socket

from aiosmtpd.controller import Controller

from accounts import mail

TEMPLATE = "accounts/mail/password_link.txt"


def test_mail_reaches_an_smtp_server_and_its_absence_is_reported(owner, settings):
    received = []

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    owner.language = "fr"
    server = Controller(Handler(), "127.0.0.1", port)
    server.start()
    try:
        assert mail.mail_user(owner, TEMPLATE, link="https://example.org/?a&b", days=3)
    finally:
        server.stop()
    assert received[0]["Subject"] == "sonrail-emission: Définir votre mot de passe"
    assert "https://example.org/?a&b" in received[0].get_content()
    assert not mail.mail_user(owner, TEMPLATE)


def test_without_a_server_mail_goes_to_a_folder(owner, settings, tmp_path):
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    settings.EMAIL_FILE_PATH = tmp_path
    assert mail.mail_user(owner, TEMPLATE)
    [file] = tmp_path.iterdir()
    assert b"To: owner@example.org" in file.read_bytes()


def test_user_without_an_address_gets_no_mail(owner, post):
    owner.email = ""
    assert not mail.mail_user(owner, TEMPLATE)
    assert post.to("") == []
