from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path

from elicitation import api
from elicitation.views import accounts, answering, assessments, experts, responses, setup, studies, tasks, trees

_ASSESSMENT = [
    path("", setup.show_setup, name="assessment"),
    path("tasks/<int:task_id>/", setup.set_up_task, name="set-up-task"),
    path("tasks/<int:task_id>/leave-out/", setup.leave_out_task, name="leave-out-task"),
    path("lists/<slug:key>/", setup.edit_record, name="edit-record"),
    path("lists/<slug:key>/remove/", setup.remove_record, name="remove-record"),
    path("pages/<slug:key>/", setup.edit_page, name="setup-page"),
    path("templates/<slug:key>/", setup.apply_template, name="apply-template"),
    path("tree/", trees.show_tree, name="tree"),
    path("tree/restore/", trees.restore_tree, name="restore-tree"),
    path("tree/new-node/", trees.add_node, name="add-node"),
    path("tree/node/rules/", trees.edit_rules, name="node-rules"),
    path("tree/node/sets/", trees.edit_sets, name="node-sets"),
    path("tree/node/inputs/", trees.edit_inputs, name="node-inputs"),
    path("tree/node/upload/", trees.upload_fis, name="node-upload"),
    path("tree/node/download/", trees.download_fis, name="node-download"),
    path("tree/node/remove/", trees.remove_node, name="remove-node"),
    path("options/", assessments.edit_options, name="options"),
    path("delete/", assessments.delete_assessment, name="delete-assessment"),
    path("questionnaire/", responses.show_responses, name="responses"),
    path("questionnaire/switch/", responses.switch_questionnaire, name="switch-questionnaire"),
    path("preview/<int:number>/", responses.preview, name="preview"),
]

_STUDY: list[URLPattern | URLResolver] = [
    path("", studies.overview, name="study"),
    path("edit/", studies.edit_study, name="edit-study"),
    path("delete/", studies.delete_study, name="delete-study"),
    path("download/", studies.download_study, name="download-study"),
    path("run/", studies.start_run, name="start-run"),
    path("tasks/", tasks.task_list, name="tasks"),
    path("tasks/roll-up/", tasks.edit_roll_up, name="roll-up"),
    path("tasks/<int:task_id>/", tasks.edit_task, name="edit-task"),
    path("tasks/<int:task_id>/move/", tasks.move_task, name="move-task"),
    path("tasks/<int:task_id>/delete/", tasks.delete_task, name="delete-task"),
    path("experts/", experts.expert_list, name="experts"),
    path("experts/<int:expert_id>/", experts.edit_expert, name="edit-expert"),
    path("experts/<int:expert_id>/remove/", experts.remove_expert, name="remove-expert"),
    path("assessments/", assessments.assessment_list, name="assessments"),
    path("assessments/new/", assessments.new_assessment, name="new-assessment"),
    path("assessments/<int:assessment_id>/", include(_ASSESSMENT)),
]

_ANSWERING = [
    path("", answering.welcome, name="welcome"),
    path("<int:assessment_id>/profile/", answering.profile, name="profile"),
    path("<int:assessment_id>/page/<int:number>/", answering.questions, name="questions"),
    path("<int:assessment_id>/page/<int:number>/check/", answering.check, name="check"),
    path("<int:assessment_id>/save/", answering.save, name="save-answer"),
    path("<int:assessment_id>/review/", answering.review, name="review"),
]

_API = [
    path("studies/import/", api.import_study, name="api-import"),
    path("studies/<uuid:study_id>/export/", api.export_study, name="api-export"),
    path("studies/<uuid:study_id>/runs/", api.start_run, name="api-start-run"),
    path("runs/<uuid:run_id>/", api.show_run, name="api-run"),
]

urlpatterns = [
    path("", studies.study_list, name="studies"),
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("first-account/<slug:secret>/", accounts.first_account, name="first-account"),
    path("studies/new/", studies.new_study, name="new-study"),
    path("studies/upload/", studies.upload_study, name="upload-study"),
    path("examples/<slug:name>/", studies.open_example, name="open-example"),
    path("studies/<uuid:study_id>/", include(_STUDY)),
    path("answer/<slug:secret>/", include(_ANSWERING)),
    path("api/v1/", include(_API)),
]
