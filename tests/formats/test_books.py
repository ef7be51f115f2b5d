"""What is written comes back the same: identities, in every language."""

import io

import openpyxl


def edited(content, change):
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(file)
    return file.getvalue()


def find(sheet, value):
    return next(cell for row in sheet.iter_rows() for cell in row if cell.value == value)
