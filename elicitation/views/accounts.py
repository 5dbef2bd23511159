from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from elicitation.forms.accounts import FirstAccountForm, SignInForm
from elicitation.services import accounts
from elicitation.views.pages import form_page, posted


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    authentication_form = SignInForm
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(needs_first_account=accounts.needs_first_account(), **kwargs)


@login_not_required
def first_account(request: HttpRequest, secret: str) -> HttpResponse:
    if not constant_time_compare(secret, accounts.first_account_secret()):
        raise Http404
    if not accounts.needs_first_account():
        return redirect("sign-in")
    form = FirstAccountForm(posted(request))
    if form.is_valid():
        with form.showing_refusals():
            login(
                request,
                accounts.create_first_account(form.cleaned_data["email"], form.cleaned_data["password"]),
            )
            return redirect("studies")
    return form_page(request, _("Create the first account"), form, _("Create account"))
