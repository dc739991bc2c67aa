apiVersion: 1
providers:
  - name: papersort
    type: file
    options:
      path: /etc/grafana/dashboards
