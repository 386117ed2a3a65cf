from django.urls import path

from bondline.web.routes import PAGE
from qc.views import ncr_remedies

urlpatterns = [path(f"{PAGE}ncrs/<int:number>/remedy/", ncr_remedies.remedy, name="ncr-remedy")]
