FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/sonrail \
 && /opt/sonrail/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[container]"

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home sonrail && install -d -o sonrail -g sonrail -m 700 /data
COPY --from=build /opt/sonrail /opt/sonrail
ENV PATH=/opt/sonrail/bin:$PATH PYTHONUNBUFFERED=1 SONRAIL_DATA_DIR=/data SONRAIL_MODE=production
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["sonrail", "serve", "--host", "0.0.0.0"]
