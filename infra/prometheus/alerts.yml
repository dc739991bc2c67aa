# The rules assume that Prometheus watches one deployment. alerts.test.yml holds their tests.
groups:
  - name: papersort
    rules:
      # The comparison drops the NaN of a classifier that has judged no paper yet.
      - record: papersort:running_accuracy:avg
        expr: avg(papersort_running_accuracy >= 0)

      # A backfill queues millions of records on purpose, so its lane does not count.
      - alert: PapersortLagging
        expr: sum by (service) (papersort_lag_records{topic!~".+[.]backfill"}) > 10000
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The {{ $labels.service }} service is far behind. Start more processes of it.

      # A broker's failover takes less than this, and so does the timeout of an open transaction.
      - alert: PapersortStalled
        expr: max by (service) (papersort_stalled_seconds) > 90
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: The {{ $labels.service }} service makes no progress. Its /readyz and its log name the partition.

      # An old model is fine while there is nothing to learn.
      - alert: PapersortModelStale
        expr: |
          max by (service) (papersort_model_age_seconds) > 600
          and on () (
            sum(increase(papersort_records_in_total{service="trainer"}[10m])) > 0
            or sum(papersort_lag_records{service="trainer"}) > 0
          )
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The {{ $labels.service }} service has no recent model, though papers arrive. See the trainers' logs.

      # What is good depends on the papers, so the yardstick is the deployment's own past.
      - alert: PapersortAccuracyFalling
        expr: |
          avg_over_time(papersort:running_accuracy:avg[1d] offset 1h) - papersort:running_accuracy:avg > 0.05
          and sum(increase(papersort_accuracy_papers_total[1h])) >= 500
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Accuracy is over 5 points below the past day's. Look for a new source or new labels.

      - alert: PapersortTooManyLabels
        expr: max(papersort_model_labels_past_limit) > 0
        labels:
          severity: warning
        annotations:
          summary: The model leaves out {{ $value }} labels that are past the limit. Check what producers put in "labels".

      - alert: PapersortRejecting
        expr: |
          sum(rate(papersort_records_rejected_total[5m]))
          / sum(rate(papersort_records_in_total{service="ingest"}[5m])) > 0.01
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Over 1% of records are rejected. `papersort tail rejects` gives the reasons.

      # A loss is often found at the start, before the counter has been scraped at 0.
      - alert: PapersortInputLost
        expr: |
          sum by (service, reason) (
            increase(papersort_input_losses_total[1h]) > 0
            or (papersort_input_losses_total > 0 unless last_over_time(papersort_input_losses_total[1d] offset 1h))
          )
        labels:
          severity: critical
        annotations:
          summary: The {{ $labels.service }} service lost input ({{ $labels.reason }}). Its log has the remedy.

      # Lag is reported by a partition's owner, so a dead service has none. Classifiers take
      # partitions only once there is a model.
      - alert: PapersortServiceMissing
        expr: |
          absent(papersort_lag_records{service="ingest"})
          or absent(papersort_lag_records{service="trainer"})
          or (absent(papersort_lag_records{service="classifier"}) and on () max(papersort_model_labels) > 0)
          or absent(papersort_lag_records{service="clusterer"})
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No {{ $labels.service }} process is at work. Check that one runs and reaches the brokers.

      - alert: PapersortProcessDown
        expr: up{job=~"papersort.*"} == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} does not answer Prometheus. Check that it runs."
