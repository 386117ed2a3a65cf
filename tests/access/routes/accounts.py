from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

from bondline.accounts.invitations import invite
from bondline.accounts.tokens import issue_token
from bondline.operations.tls import issue_certificate
from tests.access.table import ADMIN, ANYONE, NOBODY, OWNER, SIGNED_IN, SUPERVISOR, Route

INVITERS = ADMIN | OWNER
ROUTES = [
    Route("accounts:profile", SIGNED_IN),
    Route("accounts:about-me", SIGNED_IN),
    Route("accounts:api-me", SIGNED_IN),
    Route("accounts:api-me", SIGNED_IN, "patch", {"qualification": "PE"}),
    Route("accounts:join", ANYONE),
    Route("accounts:first-admin", NOBODY),
    Route("accounts:revoke-token", SUPERVISOR, "post"),  # whose token it is
    Route("accounts:api-token", SUPERVISOR, "delete"),
    Route("accounts:invite", INVITERS),
    Route("accounts:invite", INVITERS, "post", {"role": "inspector"}),
    Route("accounts:withdraw", INVITERS, "post"),
    Route("accounts:api-tokens", SIGNED_IN),
    Route("accounts:api-tokens", SIGNED_IN, "post", {"name": "Import", "password": "wrong"}),
    Route("accounts:api-invitations", INVITERS),
    Route("accounts:api-invitations", INVITERS, "post", {"role": "inspector"}),
    Route("accounts:api-invitations", ADMIN, "post", {"role": "designer"}),
    Route("accounts:api-invitation", INVITERS, "delete"),
    Route("operations:health", ANYONE),
    Route("operations:authority", ANYONE),
    Route("operations:connect", ANYONE),
    Route("schema", ANYONE),
    Route("api-viewer", SIGNED_IN),
]

# allauth's pages. Each is about the account of whoever asks, so no role matters.
_OPEN = """
    account_login account_inactive account_signup account_email_verification_sent
    account_confirm_email account_reset_password account_reset_password_done
    account_reset_password_from_key account_reset_password_from_key_done socialaccount_login_cancelled
"""
_OWN_ACCOUNT = """
    account_reauthenticate
    account_email account_change_password account_set_password socialaccount_connections usersessions_list
    mfa_index mfa_reauthenticate mfa_activate_totp mfa_deactivate_totp mfa_view_recovery_codes
    mfa_generate_recovery_codes mfa_download_recovery_codes mfa_authenticate account_logout
    account_confirm_login_code
"""
ROUTES += [Route(name, ANYONE, kwargs={"key": "used", "uidb36": "1"}) for name in _OPEN.split()]
ROUTES += [Route(name, SIGNED_IN) for name in _OWN_ACCOUNT.split()]
# Steps in the middle of a company sign-in, which refuse everyone at any other time.
NOT_OURS = ["socialaccount_signup", "socialaccount_login_error"]
# Switched off: a mailed code in place of the password.
NOT_OURS += ["account_request_reauthentication_code", "account_confirm_reauthentication_code"]


def furnish(world):
    issue_certificate(["localhost"])
    for user in vars(world.team).values():
        TOTP.activate(user, generate_totp_secret())
        RecoveryCodes.activate(user)
    made = invite(actor=world.team.admin, project=world.project, role="inspector")
    token, _ = issue_token(user=world.team.supervisor, name="Tablet")
    return {"invitation": made.invitation.pk, "secret": made.link.split("/")[-2], "token": token.pk}
