FROM node:22-slim
COPY node.mjs /app/
USER node
ENTRYPOINT ["node", "/app/node.mjs"]
