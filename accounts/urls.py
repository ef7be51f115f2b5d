from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts import language
from accounts.api import administration, own
from accounts.pages import account, users, visitors

app_name = "accounts"
urlpatterns = [
    path("", account.account, name="account"),
    path("login/", visitors.sign_in, name="login"),
    # Open, or signing out of an expired session would ask for a sign-in.
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("language/", language.switch, name="language"),
    path("request/", visitors.request_access, name="request_access"),
    path("password/forgotten/", visitors.forgot_password, name="forgot_password"),
    path("password/<int:user_id>/<slug:token>/", visitors.set_password, name="set_password"),
    path("email/<slug:token>/", account.confirm_email, name="confirm_email"),
    path("delete/", account.delete_account, name="delete"),
    path("administration/", users.administration, name="administration"),
]
api_urlpatterns = [
    path("account/", own.Account.as_view(), name="account"),
    path("account/sign-in/", own.SignIn.as_view(), name="account_sign_in"),
    path("account/password/", own.Password.as_view(), name="account_password"),
    path("account/password/forgotten/", own.ForgottenPassword.as_view(), name="account_password_forgotten"),
    path("account/password/set/", own.PasswordByLink.as_view(), name="account_password_set"),
    path("account/email/", own.Email.as_view(), name="account_email"),
    path("account/email/confirm/", own.EmailConfirmation.as_view(), name="account_email_confirm"),
    path("account/tokens/", own.Tokens.as_view(), name="account_tokens"),
    path("account/tokens/<int:id>/", own.Token.as_view(), name="account_token"),
    path("account/export/", own.Export.as_view(), name="account_export"),
    path("account/delete/", own.Deletion.as_view(), name="account_delete"),
    path("account/users/", administration.Users.as_view(), name="users"),
    path("account/users/<int:id>/", administration.UserRights.as_view(), name="user"),
    path("account/users/<int:id>/password-link/", administration.UserPasswordLink.as_view(), name="user_password_link"),
    path("account/users/<int:id>/confirm-email/", administration.UserEmailConfirmation.as_view(), name="user_email"),
    path("access-requests/", administration.AccessRequests.as_view(), name="access_requests"),
    path("access-requests/<int:id>/approve/", administration.Approval.as_view(), name="access_request_approve"),
    path("access-requests/<int:id>/decline/", administration.Decline.as_view(), name="access_request_decline"),
]
