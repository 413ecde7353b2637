FROM python:3.12.8-bookworm AS build
WORKDIR /source
RUN python -m venv /opt/tradehall
COPY . .
RUN /opt/tradehall/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12.8-slim-bookworm
RUN useradd --system --uid 10001 tradehall && install -d -o tradehall -m 700 /data
COPY --from=build /opt/tradehall /opt/tradehall
ENV PATH=/opt/tradehall/bin:$PATH TRADEHALL_DATA=/data TRADEHALL_HOST=0.0.0.0 TRADEHALL_LOG_FORMAT=json
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["tradehall", "api"]
