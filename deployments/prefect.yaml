# rvrp's deployments for a work pool and a worker; docs/operations.md gives the commands.
# RVRP_WORKSPACE must be the workspace's real, absolute path: workers run in a temporary folder.
name: rvrp
pull: []

deployments:
  - name: "{{ $RVRP_NAME }}"
    entrypoint: rvrp.flows.nightly
    parameters:
      workspace: "{{ $RVRP_WORKSPACE }}"
    work_pool:
      name: rvrp
    concurrency_limit: 1
    schedules:
      - cron: "0 22 * * *"
        timezone: "{{ $RVRP_TIMEZONE }}"

  - name: "{{ $RVRP_NAME }}"
    entrypoint: rvrp.flows.replan
    parameters:
      workspace: "{{ $RVRP_WORKSPACE }}"
    work_pool:
      name: rvrp
    concurrency_limit: 1
    triggers:
      - type: event
        expect: [rvrp.replan.due]
        match:
          prefect.resource.id: "rvrp.workspace.{{ $RVRP_WORKSPACE }}"
