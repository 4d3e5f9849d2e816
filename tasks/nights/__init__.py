"""The unattended jobs: the nightly run, replanning, their record and the webhook."""
