from django.urls import include, path

from reports import downloads, insight_views, network_views, views
from reports.exports import EXPORTS

_RUN = [
    path("", views.show_run, name="run"),
    *(path(one.file_name, downloads.download_export, {"kind": kind}, f"run-{kind}") for kind, one in EXPORTS.items()),
    path("changes/", insight_views.show_run_changes, name="run-changes"),
    path("<int:number>/insights/", insight_views.show_insights, name="run-insights"),
    path("<int:number>/insights/<int:index>.svg", insight_views.insight_svg, name="run-insight-chart"),
    path("input.json", downloads.download_snapshot, name="run-input"),
    path("<int:number>/", views.show_method, name="run-method"),
    path("<int:number>/network/", network_views.show_network, name="run-network"),
    path("<int:number>/network.xdsl", network_views.download_xdsl, name="run-xdsl"),
    path("<int:number>/ranking.svg", views.ranking_svg, name="run-ranking"),
    path("<int:number>/tasks/<int:place>/charts/<int:index>.svg", views.table_svg, name="run-chart"),
    path("<int:number>/tasks/<int:place>/pictures/<int:index>.svg", views.picture_svg, name="run-picture"),
    path("<int:number>/tasks/<int:place>/", views.show_working, name="run-working"),
]

urlpatterns = [
    path("studies/<uuid:study_id>/runs/", views.run_list, name="runs"),
    path("studies/<uuid:study_id>/assessments/<int:assessment_id>/tree.svg", views.tree_svg, name="tree-picture"),
    path("runs/<uuid:run_id>/", include(_RUN)),
]
