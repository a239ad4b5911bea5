FROM node:22-slim
COPY menu.mjs /app/
USER node
ENTRYPOINT ["node", "/app/menu.mjs"]
