from django.urls import path

from bondline.accounts import api, views
from bondline.web.routes import API, PAGE

app_name = "accounts"
urlpatterns = [
    path("accounts/profile/", views.profile, name="profile"),
    path("accounts/profile/name/", views.about_me, name="about-me"),
    path("accounts/tokens/<uuid:token>/revoke/", views.revoke_token, name="revoke-token"),
    path("accounts/join/<str:secret>/", views.join, name="join"),
    path("accounts/first/<str:secret>/", views.first_admin, name="first-admin"),
    path(f"{PAGE}setup/members/invite/", views.invite, name="invite"),
    path(f"{PAGE}setup/members/invite/<uuid:invitation>/withdraw/", views.withdraw, name="withdraw"),
    path("api/v1/me/", api.Me.as_view(), name="api-me"),
    path("api/v1/tokens/", api.Tokens.as_view(), name="api-tokens"),
    path("api/v1/tokens/<uuid:token>/", api.OneToken.as_view(), name="api-token"),
    path(f"{API}invitations/", api.Invitations.as_view(), name="api-invitations"),
    path(f"{API}invitations/<uuid:invitation>/", api.OneInvitation.as_view(), name="api-invitation"),
]
