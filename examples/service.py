"""An HTTP endpoint: pip install fastapi uvicorn; python service.py

curl --data-binary @photo.jpg http://127.0.0.1:8000/read
"""

import argparse

import uvicorn
from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool

import camocr

MOST_BYTES = 20_000_000

app = FastAPI()
reader = camocr.Reader(max_pixels=50_000_000, timeout=10)  # a small file can unpack to a huge or a slow image


@app.post("/read")
async def read(request: Request) -> Response:
    body = bytearray()
    async for chunk in request.stream():  # Content-Length may be absent or false
        body += chunk
        if len(body) > MOST_BYTES:
            raise HTTPException(413, f"an upload may have at most {MOST_BYTES:,} bytes")
    try:
        result = await run_in_threadpool(lambda: reader.read(body).to_json())
    except camocr.CamocrError as error:
        raise HTTPException(422, str(error)) from None
    return Response(result, media_type="application/json")


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)
    arguments = parser.parse_args(argv)
    uvicorn.run(app, host=arguments.host, port=arguments.port)


if __name__ == "__main__":
    main()
