# Workers for the town "acme". An API server has accepted it, but no pod has run. See docs/workers.md.
#   kubectl create secret generic gastown-worker --from-literal=GT_WORKER_TOKEN="$(gt worker token)" \
#     --from-literal=GT_REDIS_URL=rediss://... --from-literal=ANTHROPIC_API_KEY=...
#   kubectl create secret generic gastown-ssh --from-file=id_ed25519 --from-file=known_hosts
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gastown-worker
spec:
  replicas: 4
  selector:
    matchLabels: {app: gastown-worker}
  template:
    metadata:
      labels: {app: gastown-worker}
    spec:
      # A worker takes up to 25 seconds to push its agents' work.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: worker
          image: gastown-worker
          args: [--town, acme, --slots, "5"]
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          envFrom:
            - secretRef: {name: gastown-worker}
          env:
            - name: GIT_SSH_COMMAND
              value: ssh -i /ssh/id_ed25519 -o UserKnownHostsFile=/ssh/known_hosts
          resources:
            requests: {cpu: "2", memory: 4Gi}
          volumeMounts:
            - {name: home, mountPath: /home/node}
            - {name: ssh, mountPath: /ssh, readOnly: true}
      volumes:
        - name: home
          emptyDir: {}
        - name: ssh
          secret: {secretName: gastown-ssh, defaultMode: 0440}
