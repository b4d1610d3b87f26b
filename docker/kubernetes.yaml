# Two replicas on a PostgreSQL database of the site's. It needs the secret `sawplan`: see docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sawplan
spec:
  replicas: 2
  selector:
    matchLabels: {app: sawplan}
  template:
    metadata:
      labels: {app: sawplan}
    spec:
      automountServiceAccountToken: false
      # These would set variables named SAWPLAN_..., after the service.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: sawplan
          image: sawplan:0.1.0
          env:
            - name: SAWPLAN_DATABASE
              valueFrom:
                secretKeyRef: {name: sawplan, key: database}
            - {name: SAWPLAN_API_KEYS, value: /etc/sawplan/keys}
            - {name: SAWPLAN_DRAIN_TIMEOUT, value: 20s}
            # A CPU limit does not hide the node's other cores.
            - {name: SAWPLAN_WORKERS, value: "2"}
            - {name: SAWPLAN_THREADS, value: "2"}
          ports:
            - {name: http, containerPort: 8080}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            initialDelaySeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # It serves on until the service has stopped sending to it.
            preStop:
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {cpu: "2", memory: 4Gi, ephemeral-storage: 5Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: uploads, mountPath: /data}
            - {name: keys, mountPath: /etc/sawplan, readOnly: true}
      volumes:
        - name: uploads
          emptyDir: {}
        - name: keys
          secret:
            secretName: sawplan
            items: [{key: keys, path: keys}]
---
apiVersion: v1
kind: Service
metadata:
  name: sawplan
spec:
  selector: {app: sawplan}
  ports:
    - {name: http, port: 8080, targetPort: http}
