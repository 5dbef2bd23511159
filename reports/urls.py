from django.urls import include, path

from reports import network_views, views

_RUN = [
    path("", views.show_run, name="run"),
    path("report.pdf", views.download_pdf, name="run-pdf"),
    path("results.csv", views.download_csv, name="run-csv"),
    path("input.json", views.download_snapshot, name="run-input"),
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
