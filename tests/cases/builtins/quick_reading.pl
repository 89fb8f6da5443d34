:- include('quick_reading.inc').
