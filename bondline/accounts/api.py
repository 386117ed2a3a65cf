"""API routes for one's own name and tokens, and for a project's invitations."""

from __future__ import annotations

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bondline.accounts import invitations, tokens
from bondline.accounts.inputs import AboutMe, Invite, SignedNewToken
from bondline.accounts.models import Invitation, Token
from bondline.accounts.people import describe_person, person_of
from bondline.projects.access import confirm_password, require, roles_of
from bondline.projects.models import Role
from bondline.projects.services import granters_of
from bondline.schema import parse
from bondline.web.api import ProjectListView, ProjectView, UserView


class TokenSerializer(serializers.ModelSerializer[Token]):
    class Meta:
        model = Token
        fields = ["id", "name", "created_at", "expires_at"]


class IssuedTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="Shown only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    class Meta:
        model = Invitation
        fields = ["id", "role", "email", "full_name", "qualification", "ends_at", "expires_at", "recorded_by"]


class MadeInvitationSerializer(InvitationSerializer):
    link = serializers.URLField(help_text="Shown only this once.")
    mailed = serializers.BooleanField()

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "link", "mailed"]


class PersonSerializer(serializers.Serializer[Any]):
    username = serializers.CharField()
    full_name = serializers.CharField(allow_blank=True)
    qualification = serializers.CharField(allow_blank=True)


class Me(UserView):
    serializer_class = PersonSerializer

    def get(self, request: Request) -> Response:
        return Response(person_of(self.actor)._asdict())

    @extend_schema(request=AboutMe)
    def patch(self, request: Request) -> Response:
        """A key that is left out keeps its value. What has been signed does not change."""
        given = parse(AboutMe, request.data).model_dump(exclude_unset=True)
        return Response(describe_person(self.actor, **given)._asdict())


class Tokens(mixins.ListModelMixin, UserView):
    queryset = Token.objects.none()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return Token.objects.usable().filter(user=self.actor)

    def get(self, request: Request) -> Response:
        return self.list(request)

    @extend_schema(request=SignedNewToken, responses={201: IssuedTokenSerializer})
    def post(self, request: Request) -> Response:
        """It takes the password, so that a stolen token cannot renew itself."""
        given = parse(SignedNewToken, request.data)
        confirm_password(self.actor, given.password)
        token, secret = tokens.issue_token(user=self.actor, name=given.name, days=given.days)
        return Response({**TokenSerializer(token).data, "token": secret}, 201)


class OneToken(UserView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, token: UUID) -> Response:
        tokens.revoke_token(actor=self.actor, token=get_object_or_404(Token, pk=token))
        return Response(status=204)


class Invitations(ProjectListView):
    queryset = Invitation.objects.none()
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Any]:
        require(self.actor, self.project, Role.ADMIN, Role.OWNER)
        held = roles_of(self.actor, self.project)
        grantable = [role for role in Role if held.intersection(granters_of(role))]
        return Invitation.objects.open().filter(project=self.project, role__in=grantable)

    @extend_schema(request=Invite, responses={201: MadeInvitationSerializer})
    def post(self, request: Request) -> Response:
        made = invitations.invite(actor=self.actor, project=self.project, **dict(self.read(Invite)))
        body = {**InvitationSerializer(made.invitation).data, "link": made.link, "mailed": made.mailed}
        return Response(body, 201)


class OneInvitation(ProjectView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, invitation: UUID) -> Response:
        row = get_object_or_404(Invitation, project=self.project, pk=invitation)
        invitations.withdraw(actor=self.actor, invitation=row)
        return Response(status=204)
