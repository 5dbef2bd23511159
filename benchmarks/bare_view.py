from django.contrib.auth.decorators import login_not_required
from django.contrib.sessions.models import Session
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt

from config import urls


@login_not_required
@csrf_exempt
def upsert(request: HttpRequest, key: str) -> JsonResponse:
    """One INSERT … ON CONFLICT, into the plainest table that there is."""
    row = Session(f"{key}-{request.POST['sequence']}", request.POST["writer"], timezone.now())
    Session.objects.bulk_create([row], update_conflicts=True, update_fields=["session_data"], unique_fields=["pk"])
    return JsonResponse({"outcome": "saved"})


urlpatterns = [path("bare/<key>/", upsert), *urls.urlpatterns]
