"""The settings of sign-in and accounts; the site's settings import them."""

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "/vehicle/"
LOGOUT_REDIRECT_URL = "/"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
ACCOUNTS_MIDDLEWARE = ["axes.middleware.AxesMiddleware"]
API_AUTHENTICATION = ["rest_framework.authentication.SessionAuthentication"]
