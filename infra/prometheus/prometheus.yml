global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  # Compose gives a service's name one address for each replica.
  - job_name: papersort
    dns_sd_configs:
      - names: [ingest, trainer, classifier, clusterer]
        type: A
        port: 9464
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: role

  - job_name: papersort-gateway
    authorization:
      credentials_file: /run/secrets/papersort_token
    static_configs:
      - targets: ["gateway:8080"]
        labels:
          role: gateway
