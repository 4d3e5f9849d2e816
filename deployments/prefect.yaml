# rvrp's deployments for a work pool and a worker; docs/operations.md gives the commands.
# RVRP_WORKSPACE must be the workspace's real, absolute path: workers run in a temporary folder.
# Set no concurrency limit: a killed run would keep its slot, and runs take turns anyway.
name: rvrp
pull: []

deployments:
  - name: "{{ $RVRP_NAME }}"
    entrypoint: rvrp.flows.nightly
    parameters:
      workspace: "{{ $RVRP_WORKSPACE }}"
    work_pool:
      name: rvrp
    schedules:
      - cron: "0 22 * * *"
        timezone: "{{ $RVRP_TIMEZONE }}"

  - name: "{{ $RVRP_NAME }}"
    entrypoint: rvrp.flows.replan
    parameters:
      workspace: "{{ $RVRP_WORKSPACE }}"
    work_pool:
      name: rvrp
    triggers:
      - type: event
        expect: [rvrp.replan.due]
        match:
          prefect.resource.id: "rvrp.workspace.{{ $RVRP_WORKSPACE }}"
