# promtool test rules infra/prometheus/alerts.test.yml
# Series have a value a minute. An entry without exp_alerts expects silence.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: lasting live lag alerts, but not a burst or a backfill
    interval: 1m
    input_series:
      - series: papersort_lag_records{service="classifier", topic="p.features", partition="0"}
        values: 6000x20
      - series: papersort_lag_records{service="classifier", topic="p.features", partition="1"}
        values: 6000x20
      - series: papersort_lag_records{service="ingest", topic="p.papers", partition="0"}
        values: 0x10 90000x9
      - series: papersort_lag_records{service="trainer", topic="p.features.backfill", partition="0"}
        values: 5000000x20
    alert_rule_test:
      - alertname: PapersortLagging
        eval_time: 15m
        exp_alerts:
          - exp_labels: { service: classifier, severity: warning }
            exp_annotations:
              summary: The classifier service is far behind. Start more processes of it.

  - name: a partition without progress alerts, but not a failover
    interval: 1m
    input_series:
      - series: papersort_stalled_seconds{service="ingest", partition="0"}
        values: 0 0+60x9
      - series: papersort_stalled_seconds{service="ingest", partition="1"}
        values: 0x10
      - series: papersort_stalled_seconds{service="classifier", partition="0"}
        values: 0 5 25 0 70 0 5
    alert_rule_test:
      - alertname: PapersortStalled
        eval_time: 5m
        exp_alerts:
          - exp_labels: { service: ingest, severity: critical }
            exp_annotations:
              summary: The ingest service makes no progress. Its /readyz and its log name the partition.

  - name: an old model alerts only once papers arrive
    interval: 1m
    input_series:
      - series: papersort_model_age_seconds{service="classifier"}
        values: 0+60x60
      - series: papersort_model_age_seconds{service="gateway"}
        values: 0+60x30 2x29
      - series: papersort_records_in_total{service="trainer"}
        values: 100x30 200+100x29
    alert_rule_test:
      - alertname: PapersortModelStale
        eval_time: 30m
      - alertname: PapersortModelStale
        eval_time: 40m
        exp_alerts: &stale
          - exp_labels: { service: classifier, severity: warning }
            exp_annotations:
              summary: The classifier service has no recent model, though papers arrive. See the trainers' logs.

  - name: an old model alerts when a trainer is stuck
    interval: 1m
    input_series:
      - series: papersort_model_age_seconds{service="classifier"}
        values: 0+60x20
      - series: papersort_records_in_total{service="trainer"}
        values: 100x20
      - series: papersort_lag_records{service="trainer"}
        values: 40x20
    alert_rule_test:
      - alertname: PapersortModelStale
        eval_time: 20m
        exp_alerts: *stale

  - name: a fall in accuracy alerts, but not a wobble
    interval: 1m
    input_series:
      - series: papersort_running_accuracy{instance="busy"}
        values: 0.9x90 0.87x29 0.8x29
      - series: papersort_running_accuracy{instance="new"}
        values: NaN+0x150
      - series: papersort_accuracy_papers_total{instance="busy"}
        values: 0+100x150
    alert_rule_test:
      - alertname: PapersortAccuracyFalling
        eval_time: 120m
      - alertname: PapersortAccuracyFalling
        eval_time: 140m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Accuracy is over 5 points below the past day's. Look for a new source or new labels.

  - name: a few papers are no evidence of a fall
    interval: 1m
    input_series:
      - series: papersort_running_accuracy
        values: 0.9x120 0.5x29
      - series: papersort_accuracy_papers_total
        values: 0+1x150
    alert_rule_test:
      - alertname: PapersortAccuracyFalling
        eval_time: 140m

  - name: rejects alert above one in a hundred
    interval: 1m
    input_series:
      - series: papersort_records_in_total{service="ingest"}
        values: 0+1000x40
      - series: papersort_records_in_total{service="trainer"}
        values: 0+90000x40
      - series: papersort_records_rejected_total
        values: 0+5x20 150+50x19
    alert_rule_test:
      - alertname: PapersortRejecting
        eval_time: 20m
      - alertname: PapersortRejecting
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Over 1% of records are rejected. `papersort tail rejects` gives the reasons.

  - name: lost input alerts for an hour, also when it is found before the first scrape
    interval: 1m
    input_series:
      - series: papersort_input_losses_total{service="ingest", reason="expired"}
        values: 1x140
      - series: papersort_input_losses_total{service="classifier", reason="compacted"}
        values: 0x70 1x69
    alert_rule_test:
      - alertname: PapersortInputLost
        eval_time: 5m
        exp_alerts:
          - exp_labels: { service: ingest, reason: expired, severity: critical }
            exp_annotations:
              summary: The ingest service lost input (expired). Its log has the remedy.
      - alertname: PapersortInputLost
        eval_time: 75m
        exp_alerts:
          - exp_labels: { service: classifier, reason: compacted, severity: critical }
            exp_annotations:
              summary: The classifier service lost input (compacted). Its log has the remedy.
      - alertname: PapersortInputLost
        eval_time: 140m

  - name: labels past the limit are reported until their papers are retracted
    interval: 1m
    input_series:
      - series: papersort_model_labels_past_limit{service="trainer"}
        values: 0x5 40x5 0x5
      - series: papersort_model_labels_past_limit{service="classifier"}
        values: 0x5 40x5 0x5
    alert_rule_test:
      - alertname: PapersortTooManyLabels
        eval_time: 4m
      - alertname: PapersortTooManyLabels
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The model leaves out 40 labels that are past the limit. Check what producers put in "labels".
      - alertname: PapersortTooManyLabels
        eval_time: 15m

  - name: a classifier is missed only once there is a model
    interval: 1m
    input_series:
      - series: papersort_lag_records{service="ingest"}
        values: 0x30
      - series: papersort_lag_records{service="trainer"}
        values: 0x30
      - series: papersort_lag_records{service="clusterer"}
        values: 0x10 stale
      - series: papersort_model_labels{service="trainer"}
        values: 0x10 8x19
    alert_rule_test:
      - alertname: PapersortServiceMissing
        eval_time: 10m
      - alertname: PapersortServiceMissing
        eval_time: 20m
        exp_alerts:
          - exp_labels: { service: classifier, severity: critical }
            exp_annotations:
              summary: No classifier process is at work. Check that one runs and reaches the brokers.
          - exp_labels: { service: clusterer, severity: critical }
            exp_annotations:
              summary: No clusterer process is at work. Check that one runs and reaches the brokers.

  - name: only papersort's own processes are reported down
    interval: 1m
    input_series:
      - series: up{job="papersort-gateway", instance="gateway:8080"}
        values: 1 0x10
      - series: up{job="other", instance="other:80"}
        values: 0x11
    alert_rule_test:
      - alertname: PapersortProcessDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: { job: papersort-gateway, instance: "gateway:8080", severity: warning }
            exp_annotations:
              summary: gateway:8080 does not answer Prometheus. Check that it runs.
